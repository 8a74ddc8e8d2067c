// Arguments: the model's JSON file, seconds, seed. It prints the events that wasm.go reads.
import { readFileSync } from "node:fs";
import { CpSat } from "or-tools-wasm/cp-sat";

const [file, seconds, seed] = process.argv.slice(2);
const tell = (event) => console.log(JSON.stringify(event));

const { Variables, Rows, Arcs } = JSON.parse(readFileSync(file, "utf8"));
const far = Number.MAX_SAFE_INTEGER;
const linear = ({ Variables: vars, Factors: coeffs, Relation, Limit }) => ({
  linear: { vars, coeffs, domain: [Relation === "<=" ? -far : Limit, Relation === ">=" ? far : Limit] },
});
const circuit = () => ({
  circuit: { tails: Arcs.map((a) => a.From), heads: Arcs.map((a) => a.To), literals: Arcs.map((a) => a.Variable) },
});
const priced = [...Variables.keys()].filter((i) => Variables[i].Cost !== 0);
const model = await CpSat.createModel({
  variables: Variables.map((v) => ({ domain: [0, v.Most] })),
  constraints: Arcs ? [circuit()] : (Rows ?? []).map(linear),
  ...(priced.length > 0 && { objective: { vars: priced, coeffs: priced.map((i) => Variables[i].Cost) } }),
});

// The package delivers its callbacks when the solve is over, so the time is the solver's own.
const tellSolution = ({ wallTime, objectiveValue, solution }) =>
  tell({ Kind: "solution", Seconds: wallTime, Cost: objectiveValue ?? 0, Ones: [...solution.keys()].filter((i) => Number(solution[i]) > 0) });

// This build runs one search, without the portfolio and the neighbourhood search of a native one, for any numWorkers.
const solve = (maxTimeInSeconds, callbacks) =>
  CpSat.solve(model, { maxTimeInSeconds, randomSeed: Number(seed), numWorkers: 1 }, callbacks);

// Node compiles WebAssembly as it is first used, which must not cost the solver its time. Nothing else carries over.
const warmUpSeconds = 2;
await solve(warmUpSeconds);

tell({ Kind: "start" });
const { response } = await solve(Number(seconds), { onSolution: tellSolution });
if (response.status === "MODEL_INVALID") {
  throw new Error(response.solutionInfo);
}
if (response.status === "OPTIMAL" || response.status === "FEASIBLE") {
  tellSolution(response);
}
tell({ Kind: "end", Seconds: response.wallTime, Proof: { OPTIMAL: "optimal", INFEASIBLE: "infeasible" }[response.status] });
process.stdout.write("", () => process.exit(0)); // the pool's threads would keep it alive
