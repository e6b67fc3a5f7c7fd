// The notices that go with a bundle, from the list of files that esbuild took in.
import fs from "node:fs";
import path from "node:path";

/** Packages that hold a copy of another without its licence. That one is installed too, and its notices are taken. */
const COPIES = { "@ts-morph/common": "typescript" };

/** `inputs` are paths from `folder`. Throws if a package has no licence at all, since it may then not be shipped. */
export function licencesOf(inputs, folder) {
  const packages = new Set(inputs.flatMap((input) => input.match(/^[^:]*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const notices = [...packages].sort().map((place) => {
    const home = path.resolve(folder, place);
    const { name, version, license } = JSON.parse(fs.readFileSync(path.join(home, "package.json"), "utf8"));
    const texts = textsIn(home);
    if (!license && texts.length === 0) throw new Error(`${name} is bundled, but states no licence`);
    const copied = COPIES[name];
    const inner = copied
      ? [`It holds a copy of ${copied}.`, ...textsIn(path.join(folder, "node_modules", copied))]
      : [];
    return [`${name} ${version} (${license}) is bundled here.`, ...texts, ...inner].join("\n\n");
  });
  const own = fs.readFileSync(new URL("../LICENSE", import.meta.url), "utf8");
  return [`nk itself is under this licence.\n\n${own}`, ...notices].join(`\n${"-".repeat(80)}\n\n`);
}

function textsIn(folder) {
  const names = fs.readdirSync(folder).filter((name) => /^(licen[cs]e|notice|third.?party.?notice)/i.test(name));
  return names.sort().map((name) => fs.readFileSync(path.join(folder, name), "utf8"));
}
