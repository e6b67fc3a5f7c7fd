// TypeScript cannot follow an import with a query. styles.ts gives these the type of the plain import.
declare module "*.nk?simd=off";
declare module "*.nk?style=naive";
