/** Vector maths, simulation and image kernels, in `bench/workloads/`. */
import { raceFamily } from "../family.js";

export default () => raceFamily("workloads");
