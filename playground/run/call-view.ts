/** What one call did: its picture, the lines that it printed, and its values. All of it goes in as text. */
import { byId, counted, element } from "../dom.ts";
import type { Called } from "../workers/messages.ts";
import { PictureView } from "./picture-view.ts";

export class CallView {
  readonly picture = new PictureView();

  clear(): void {
    this.picture.show(undefined);
    for (const id of ["printed", "untold", "values"]) byId(id).replaceChildren();
    byId("prints").hidden = byId("call").hidden = true;
  }

  print(line: string): void {
    byId("prints").hidden = false;
    byId("printed").append(`${line}\n`);
  }

  /** Has any line been printed since it was cleared? */
  get hasPrinted(): boolean {
    return !byId("prints").hidden;
  }

  show({ picture, untold }: Called): void {
    this.picture.show(picture);
    if (untold > 0) byId("untold").textContent = `And ${counted(untold, "more line")}.`;
  }

  showValues({ values, thrown }: Called): void {
    const rows = values.flatMap(([name, value]) => [element("dt", "", name), element("dd", "", value)]);
    if (thrown) rows.push(element("dt", "error", "threw"), element("dd", "error", thrown));
    byId("values").replaceChildren(...rows);
    byId("call").hidden = rows.length === 0;
  }
}
