/** Bytes, filters, compaction and machine learning, in `bench/media/`. */
import { raceFamily } from "../family.js";

export default () => raceFamily("media");
