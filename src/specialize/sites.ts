/**
 * A site is one node of the typed tree, reached through one chain of inlined calls. Sites outlive an attempt at
 * specializing a function, and carry what that attempt learned to the next.
 */

export type StoreReason = "written" | "repeated" | "deep" | "indexed";

export class Site {
  /** Why the lazy buffer made here has to be stored. */
  store?: StoreReason;
  /** The function that is called here is shared with other exports, in place of being inlined. */
  isShared = false;
  private readonly children = new Map<object, Site>();

  child(node: object): Site {
    let site = this.children.get(node);
    if (!site) this.children.set(node, (site = new Site()));
    return site;
  }
}
