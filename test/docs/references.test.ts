/** The manual points only at headings and source files that exist. */
import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";

const root = path.join(import.meta.dirname, "../..");
const manual = fs.readdirSync(path.join(root, "docs")).filter((name) => name.endsWith(".md"));
const pages = ["README.md", "CONTRIBUTING.md", ...manual.map((name) => `docs/${name}`)];

function proseOf(page: string): string {
  return fs.readFileSync(path.join(root, page), "utf8").replace(/^```.*?^```/gms, "");
}

function anchorsOf(page: string): string[] {
  const headings =
    proseOf(page)
      .toLowerCase()
      .match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) => heading.replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"));
}

it.each(pages)("%s links to headings that exist", (page) => {
  const links = [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#([^)]+)\)/g)];
  const broken = links.filter(
    ([, file, anchor]) => !anchorsOf(file ? path.join(path.dirname(page), file) : page).includes(anchor),
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

it.each(["CONTRIBUTING.md", "docs/architecture.md", "docs/optimizer.md", "docs/testing.md"])(
  "%s names paths that exist",
  (page) => {
    const named = proseOf(page).match(/(?<=`)(src|test|grammar|templates|playground|examples|docs)\/[\w./-]*(?=`)/g);
    expect(named.filter((place) => !fs.existsSync(path.join(root, place)))).toEqual([]);
  },
);
