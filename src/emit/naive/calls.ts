/** Calls of named functions. A `mut` argument that has no object of its own is copied in, and copied back after. */
import type { ExpressionOf } from "../../typed/tree.ts";
import { quote } from "../code.ts";
import { writtenBy } from "./aliasing.ts";
import { typeText } from "./classes.ts";
import type { Printer } from "./context.ts";
import { callFunction } from "./operators.ts";
import { findPlace, isBoxed, overlapOf, pinned, type Place } from "./places.ts";
import { member, primary, type Term } from "./terms.ts";
import { viewTerm } from "./views.ts";

export interface Call {
  readonly before: readonly string[];
  readonly term: Term;
  readonly after: readonly string[];
}

export function planCall(printer: Printer, node: ExpressionOf<"call">): Call {
  const { module } = printer;
  const where = printer.where(node.span);
  const isMut = (k: number): boolean => node.target.parameters[k].mode === "mut";
  const [before, after]: string[][] = [[], []];
  // An argument that writes must have done so before any place is read.
  const inOrder = node.arguments.some((_, k) => isMut(k)) && writtenBy(node.arguments, printer.captured).size > 0;
  const places: Place[] = [];
  const operands = node.arguments.map((argument, k) => {
    if (isMut(k)) return places[places.push(findPlace(printer, argument, before)) - 1];
    return inOrder ? pinned(printer, argument, "argument", before) : viewTerm(printer, argument);
  });
  places.forEach((place, k) => {
    for (const earlier of places.slice(0, k)) {
      const overlap = overlapOf(earlier, place);
      const message = quote(`two mut arguments of ${node.target.name} overlap`);
      if (overlap) before.push(`${module.use("assertThat")}(!(${overlap.text}), ${where().text}, ${message});`);
    }
  });
  const terms = operands.map((operand) => ("root" in operand ? lend(printer, operand, before, after) : operand));
  return { before, term: callFunction(module, node.target, terms, where), after };
}

function lend(printer: Printer, place: Place, before: string[], after: string[]): Term {
  const boxed = isBoxed(place.type);
  if (place.live && !boxed) return place.read();
  const type = typeText(printer.module, place.type);
  const copy = primary(printer.scope.name(boxed ? "box" : "copy"));
  const { text } = place.read();
  before.push(`const ${copy.text}: ${boxed ? `{ value: ${type} } = { value: ${text} }` : `${type} = ${text}`};`);
  after.push(...place.write(boxed ? member(copy, "value") : copy));
  return copy;
}
