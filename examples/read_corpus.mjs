// Tests a textbook formula against the corpus: node read_corpus.mjs reference_data
import { readFileSync } from "node:fs";

const lines = readFileSync(`${process.argv[2]}/step.jsonl`, "utf8").trimEnd().split("\n");
let checked = 0;
for (const { id, doubles, metrics, condition, overshoots } of lines.map(JSON.parse)) {
  if (doubles.num.length !== 1 || doubles.den.length !== 3 || !overshoots) continue;
  const [a, b, c] = doubles.den;
  const mine = 100 * Math.exp((-Math.PI * b) / Math.sqrt(4 * a * c - b * b));
  const right = metrics.Overshoot.double;
  const allowed = 8 * Number.EPSILON * condition["metrics.Overshoot"] * right;
  if (!(Math.abs(mine - right) <= allowed)) throw new Error(`${id}: ${mine}, not ${right}`);
  checked += 1;
}
console.log(`${checked} overshoots agree`);
