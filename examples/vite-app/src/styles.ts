// One source, built three ways. An ordinary project needs only the first import.
import * as simd from "./galaxy.nk";
import * as optimized from "./galaxy.nk?simd=off";
import * as naive from "./galaxy.nk?style=naive";

export const styles: Record<string, typeof simd> = { naive, optimized, simd };
