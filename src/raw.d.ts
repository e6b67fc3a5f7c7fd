/** A file's text, embedded when the package is built. */
declare module "*?raw" {
  const text: string;
  export default text;
}
