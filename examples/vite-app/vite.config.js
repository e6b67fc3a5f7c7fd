import nk from "nkc/vite";

export default { plugins: [nk()] };
