import * as prettier from "prettier";
import { describe, expect, test } from "vitest";
import { formatted } from "./formatting.ts";

describe("code that is also TypeScript is laid out as Prettier lays that out", () => {
  const statements = [
    "const   total=first*weight+second*otherWeight-third*lastWeight+offset;",
    "let a=1,b=[1,2],c='it\\'s',d=\"x\";",
    "const {position,velocity:[x,,z],acceleration}=bodies[index+offset];",
    "if(a)b=1;else if(c){d++;}else{--e;}",
    "if((distance(first,second)<radius&&first.mass>second.mass)||alwaysCollide)resolve(first,second);",
    "while(distance(first,second)<radius&&first.mass>second.mass&&alwaysCollides){}",
    "for(let index=0;index<numberOfElements;index+=strideInElements){continue;}for(;;){break;}",
    "for(const body of bodies)body.position+=body.velocity*timeStep*scale;while(a){}",
    "result=generate(width,height,(column,row)=>sample(source,column+shift,row+shift));",
    "result=generate(width,height,(column,row)=>source[column]*weight+source[row]*weight);",
    "each(bodies,body=>{body.mass=1;\n\n\n// heavy\nbody.size=2;});",
    "const sum=values.map(value=>value*value).filter(value=>value>limit).sum();",
    "const nearest=candidates.sortedBy(distanceFromTheCamera).take(numberOfNeighbours);",
    "const sign=value<lowerThreshold?negativeResult:value>upperThreshold?positiveResult:0;",
    "const primes=[2,3,5,7,11,13,17,19,23,29,31,37,41,43,47,53,59,61,67,71,73,79,83,89,97,.5,1E3];",
    "const identity=matrix([[1,0],[0,1]]);",
    "return firstCoefficient*firstValue+secondCoefficient*secondValue+constantTerm;",
    "const length=-(horizontalDistance+verticalDistance+diagonalDistance+margin);",
    "assert(count>=0&&count<capacity,'the count must fit the capacity of the buffer');",
    "call(first, // one\nsecond /* two */, /* three */ third\n// four\n);",
    "a=1; // one\n\n/**\n      * two\n      */\nb=2;\n// prettier-ignore\nc  =  [1,0];",
  ];
  const optionSets = [
    {},
    { printWidth: 50 },
    { printWidth: 40, useTabs: true, tabWidth: 4, trailingComma: "none", singleQuote: true },
    { printWidth: 60, tabWidth: 4, trailingComma: "es5", bracketSpacing: false, arrowParens: "avoid" },
  ] as const;

  test.each(statements)("%s", async (statement) => {
    for (const options of optionSets) {
      const expected = await prettier.format(`function f() {${statement}\n}`, { parser: "typescript", ...options });
      expect(formatted(`fn f() {${statement}\n}`, options)).toBe(expected.replace("function", "fn"));
    }
  });
});

test.each([
  ["import{a,b as c,}from'./m.nk';", 'import { a, b as c } from "./m.nk";'],
  ["@soa   export struct P<T:float>{x:T,y:f32[ , ] ?,};", "@soa export struct P<T: float> { x: T, y: f32[,]? }"],
  ["struct P {\nx:f64, y:f64}", "struct P {\n  x: f64,\n  y: f64,\n}"],
  ["@simd\n\n@fast kernel k(mut a:f32[],const n:i32=1){}", "@simd\n@fast kernel k(mut a: f32[], const n: i32 = 1) {}"],
  ["fn operator *(a:A<B<f32>>,f:(f64)=>f64)=P{a,b:1};", "fn operator*(a: A<B<f32>>, f: (f64) => f64) = P { a, b: 1 };"],
  ["const a=(0 .. n+1).sum()+((b*c))+1.0;", "const a = (0..n + 1).sum() + ((b * c)) + 1.0;"],
  ["const a = - - b + 1 .f + 2 .sqrt() + (0 .. .5);", "const a = - -b + 1 .f + 2.sqrt() + (0..0.5);"],
  ["const k=[[1,2],[3,4]]/16;", "const k = [[1, 2], [3, 4]] / 16;"],
  ["const k=[[1,2],\n[3,4]]/16;", "const k = [\n  [1, 2],\n  [3, 4],\n] / 16;"],
  ["const k=[1,-2,1,\n-2,12,-2];", "const k = [\n   1, -2,  1,\n  -2, 12, -2,\n];"],
  ["fn r()=mat2(c,-s, // x\ns,c);", "fn r() = mat2(\n  c, -s, // x\n  s,  c,\n);"],
  ["const m=mat2(vec2(1,0),\nvec2(0,1));", "const m = mat2(\n  vec2(1, 0),\n  vec2(0, 1),\n);"],
  ["const k=[1,2,3,\n4];", "const k = [1, 2, 3, 4];"],
  ["const a = b // why\n + c;", "const a =\n  b + // why\n  c;"],
  ["fn f() { // nothing\n}", "fn f() { // nothing\n}"],
  ["fn f() {/* nothing */}", "fn f() {\n  /* nothing */\n}"],
  ["\n\n// only this  \n\n", "// only this"],
])("%j", (source, expected) => expect(formatted(source)).toBe(`${expected}\n`));

test("a long signature breaks at its parameters, and a long body after its `=`", () => {
  const source = "fn scaled(value: f64, factor: f64): mat<4, 4, f64> = identity * value * factor + offset;";
  expect(formatted(source)).toBe(source.replace("= ", "=\n  ") + "\n");
  expect(formatted(source, { printWidth: 45 })).toMatch(
    /^fn scaled\(\n {2}value: f64,\n {2}factor: f64,\n\): mat<4, 4, f64> =/,
  );
});

test("line endings follow `endOfLine`, inside comments too", () => {
  const source = "/* a\r\nb */\r\nconst a=1;\r";
  expect(formatted(source)).toBe("/* a\nb */\nconst a = 1;\n");
  expect(formatted(source, { endOfLine: "auto" })).toBe("/* a\r\nb */\r\nconst a = 1;\r\n");
  expect(formatted(" \n")).toBe("");
});
