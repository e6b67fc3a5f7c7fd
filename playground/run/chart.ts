/** The race's bar chart. A longer bar is faster. */
import { formatDuration } from "../../src/tools/arguments/duration.ts";
import type { Contender } from "../../src/tools/arguments/race.ts";
import { byId, element } from "../dom.ts";

export const LABELS = { naive: "Naive", optimized: "Optimized", simd: "SIMD", "simd-copy": "SIMD, no heap" };

/** There is a row for each contender, and a bar for each that has its time in seconds. */
export function showChart(contenders: readonly Contender[], times: readonly number[]): void {
  const rows = contenders.map(({ name }, i) => {
    const row = element("div", "", element("span", "name", LABELS[name]));
    const time = times.at(i);
    if (time === undefined) return row;
    const fill = element("div", `fill ${name}`);
    fill.style.width = `${(100 * Math.min(...times)) / time}%`;
    const speedUp = times[0] / time;
    const speed = element("span", "speed", `${speedUp.toFixed(speedUp < 100 ? 1 : 0)}×`);
    row.append(fill, speed, element("span", "time", formatDuration(time)));
    return row;
  });
  byId("bars").replaceChildren(...rows);
}
