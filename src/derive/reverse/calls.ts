/**
 * A call becomes two. The first does what the callee did, and fills the tape. The second takes the slopes by its
 * results, gives those by its parameters, and leaves its buffers as they were before the first.
 *
 *     y = f(x, xs)   →   y = forward f(x, xs, tape)   …   dx += backward f(dy, xs, dxs, tape)
 */
import { newValue, type IrBuffer } from "../../ir/ir.ts";
import { calleeOf, type Call } from "../callees.ts";
import { holdsFloats, type Carrier } from "../influence.ts";
import { slopeName } from "../rules.ts";
import { noSlope, shadowOf, type Pattern } from "./reversal.ts";
import { give, settle, take, vanishing, type BackwardSweep } from "./shares.ts";
import { TAPE } from "./tape.ts";

/** Writes the backward call, and gives the forward one. */
export function reverseCall(sweep: BackwardSweep, call: Call): Call {
  const { reversal, build } = sweep;
  const isActive = (carrier: Carrier): boolean => reversal.active.has(carrier);
  const isGiven = (buffer: IrBuffer): boolean => isActive(buffer) && !call.bufferParameters.includes(buffer);
  const pattern: Pattern = {
    parameters: [...call.parameters, ...call.bufferParameters].map(isActive),
    bufferResults: call.bufferResults.map(isGiven),
  };
  const names = sweepNames(call.callee, pattern);
  const { job } = reversal;
  if (!job.functions.has(names.forward)) job.pending.set(names.forward, { callee: calleeOf(job, call).name, pattern });
  reversal.reread.add(call);

  const seeds = call.results.filter(holdsFloats).map((result) => {
    const share = take(sweep, result);
    return share ? settle(build, share) : noSlope(result.type);
  });
  const inputs = call.parameters.filter(isActive);
  const slopes = inputs.map((input) => newValue(input.type, slopeName(input.kind === "value" ? input : {})));
  const shadowed = [...call.bufferParameters.filter(isActive), ...call.bufferResults.filter(isGiven)];
  build.append({
    ...call,
    callee: names.backward,
    parameters: seeds,
    bufferParameters: [...call.bufferParameters, ...shadowed.map((buffer) => shadowOf(reversal, buffer)), TAPE],
    results: slopes,
    bufferResults: [],
  });
  inputs.forEach((input, i) => give(sweep, input, () => vanishing(slopes[i])));
  return { ...call, callee: names.forward, bufferParameters: [...call.bufferParameters, TAPE] };
}

export function sweepNames(
  callee: string,
  { parameters, bufferResults }: Pattern,
): { forward: string; backward: string } {
  const marks = [...parameters, ...bufferResults].map(Number).join("");
  return { forward: `${callee} forward ${marks}`, backward: `${callee} backward ${marks}` };
}
