/** The files of examples/, by name. The build puts them in. */
declare const NK_EXAMPLES: Readonly<Record<string, string>>;

export const examples: ReadonlyMap<string, string> = new Map(Object.entries(NK_EXAMPLES));
