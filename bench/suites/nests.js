/** Loop nests of dense linear algebra and stencils, in `bench/nests/`. */
import { raceFamily } from "../family.js";

export default () => raceFamily("nests");
