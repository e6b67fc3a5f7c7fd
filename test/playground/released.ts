/** What version 0.1.0 left with its users. Every later playground must open it. */

export const RELEASED_SOURCE =
  "/// Halves a step of Δt.\n@simd\nexport kernel halve(mut xs: f32[], Δt: f32) {\n  xs = xs * Δt / 2; // 🌊\n}\n";

/** That source, as its Share button encoded it. */
export const RELEASED_LINK =
  "#v1=09fXV_BIzClLLVZIVCguSS1QyE9TODelRI_LoTgzN4UrtaIgv6hEITu1KC81RyEDpFIjt7REoaLYSiHN2Cg6VgekGszWVKjmUlCoKFawBRFaIHEFfQUjawV9fYUP83u6uGq5AA";

/** Where it kept the source in `localStorage`, as plain text. */
export const RELEASED_KEY = "nk-playground-source-v1";
