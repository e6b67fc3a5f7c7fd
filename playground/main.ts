/** The playground's page: wires the editor, the compiler's worker and the output pane together. */
import { connect } from "./channel.ts";
import { byId, offer } from "./dom.ts";
import { loadDraft, saveDraft } from "./draft.ts";
import { createEditor } from "./editor.ts";
import { examples } from "./examples.ts";
import { decodeLink, encodeLink } from "./link.ts";
import { ListingView } from "./listing-view.ts";
import { FILENAME, type CompilerCalls, type Overview } from "./messages.ts";
import { showProblems, showStatus } from "./problems.ts";
import { RunPanel } from "./run-panel.ts";
import { createTabs } from "./tabs.ts";

const TYPING_PAUSE_MS = 200;
const NOTICE_MS = 5000;
const OWN_TABS = ["optimized", "naive", "wasm"];

const compiler = connect<CompilerCalls>("compiler-worker.js");
const stageMenu = byId<HTMLSelectElement>("stage");
const exampleMenu = byId<HTMLSelectElement>("examples");
const runPanel = new RunPanel(compiler);
const tabs = createTabs(byId("tabs"), () => void showOutput());
const listing = new ListingView(byId("listing"), (lines) => editor.light(lines, true));
const editor = createEditor(byId("editor"), loadDraft() ?? examples.tour, { changed, pointed, race });

/** The last source that compiled. It stays on show, dimmed, while the present one has errors. */
let shown: { readonly source: string; readonly overview: Overview } | undefined;
let [compileTimer, noticeTimer, isCompiling] = [0, 0, false];

exampleMenu.append(
  new Option("Examples…", ""),
  ...Object.keys(examples).map((name) => new Option(name.replaceAll("-", " "), name)),
);
exampleMenu.addEventListener("change", openExample);
stageMenu.addEventListener("change", showOutput);
byId("race").addEventListener("click", race);
byId("share").addEventListener("click", share);
window.addEventListener("hashchange", openLink);
void openLink().then(compileLatest);

/** A link that is only looked at leaves the stored draft alone. */
function changed(source: string, byUser: boolean): void {
  if (byUser) {
    exampleMenu.value = "";
    keep(source);
  }
  showStatus("Compiling…");
  clearTimeout(compileTimer);
  compileTimer = window.setTimeout(compileLatest, byUser ? TYPING_PAUSE_MS : 0);
}

function keep(source: string): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  if (!saveDraft(source)) notify("This browser is not keeping the source. Share makes a link that holds it.");
}

function pointed(line: number | undefined): void {
  editor.light(line === undefined ? [] : [line], false);
  listing.light(line);
}

function race(): void {
  tabs.choose("run");
  runPanel.toggleRace();
}

/** Compiles one source at a time, and skips those that were typed over in the meantime. */
async function compileLatest(): Promise<void> {
  if (isCompiling) return;
  const source = editor.source();
  isCompiling = true;
  const overview = await compiler.call("overview", source).catch((failure: Error) => showStatus(failure.message, true));
  isCompiling = false;
  if (source !== editor.source()) return compileLatest();
  if (!overview) return;
  const compiled = overview.stages.length > 0;
  if (compiled) {
    shown = { source, overview };
    offer(
      stageMenu,
      overview.stages.filter((stage) => !OWN_TABS.includes(stage)),
      "specialize",
    );
    await showOutput();
  }
  if (source !== editor.source()) return;
  byId("listing").classList.toggle("stale", !compiled);
  editor.mark(overview.diagnostics.filter(({ file }) => file === FILENAME));
  showProblems(overview.diagnostics, editor.goTo);
  runPanel.update(source, overview.signatures);
}

async function showOutput(): Promise<void> {
  const tab = tabs.chosen();
  byId("stage-tools").hidden = tab !== "stages";
  byId("listing").hidden = tab === "run";
  byId("run").hidden = tab !== "run";
  if (!shown || tab === "run") return;
  if (tab === "report") return listing.showAccount(shown.overview.account);
  const text = await compiler.call("listing", shown.source, tab === "stages" ? stageMenu.value : tab);
  if (text && tab === tabs.chosen()) listing.showListing(text);
}

function openExample(): void {
  const source = examples[exampleMenu.value];
  if (source === undefined) return;
  if (!Object.values(examples).includes(editor.source())) notify("Undo in the editor brings your own source back.");
  editor.replace(source);
  keep(source);
}

async function openLink(): Promise<void> {
  const decoded = await decodeLink(location.hash);
  if (decoded && "problem" in decoded) notify(decoded.problem);
  else if (decoded && decoded.source !== editor.source()) editor.replace(decoded.source);
}

async function share(): Promise<void> {
  history.replaceState(null, "", await encodeLink(editor.source()));
  try {
    await navigator.clipboard.writeText(location.href);
    notify("The link is copied.");
  } catch {
    notify("The link is in the address bar.");
  }
}

function notify(text: string): void {
  const notice = Object.assign(byId("notice"), { textContent: text, hidden: false });
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => (notice.hidden = true), NOTICE_MS);
}
