// Arguments: the model's LP file, seconds, seed. It prints the events that wasm.go reads.
import { readFileSync } from "node:fs";
import loadHighs from "highs";

const [file, seconds, seed] = process.argv.slice(2);
process.stdout._handle?.setBlocking(true); // or events would queue while the solver holds the thread
const tell = (event) => console.log(JSON.stringify(event));

const highs = await loadHighs();
const model = highs.createModel({ format: "lp", data: readFileSync(file, "utf8") });
model.options.set({ output_flag: false, time_limit: Number(seconds), random_seed: Number(seed), mip_rel_gap: 0 });

const began = performance.now();
const elapsed = () => (performance.now() - began) / 1000;
const tellSolution = (Cost, values) =>
  tell({ Kind: "solution", Seconds: elapsed(), Cost, Ones: [...values.keys()].filter((i) => values[i] > 0.5) });

tell({ Kind: "start" });
const { modelStatus } = model.run({
  [highs.constants.callbackType.mipImprovingSolution]({ data }) {
    tellSolution(data.objective_function_value, data.mip_solution);
  },
});
const feasible = 2;
if (model.info.get("primal_solution_status") === feasible) {
  tellSolution(model.getObjectiveValue(), model.getSolution().colValue);
}
const { optimal, infeasible } = highs.constants.modelStatus;
tell({ Kind: "end", Seconds: elapsed(), Proof: { [optimal]: "optimal", [infeasible]: "infeasible" }[modelStatus] });
