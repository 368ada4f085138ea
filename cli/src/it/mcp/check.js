// The arguments start `hotpath mcp` on the demo. The working directory holds before.json.
import assert from "node:assert/strict";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";

const calls = {
  findings: [{}, /"remedy":"/],
  roots: [{ filter: "orders" }, /GET \/orders/],
  hotspots: [{ limit: 3 }, /Samples/],
  statements: [{ sort: "calls", window: "5m" }, /select /i],
  stacks: [{ root: "GET /products/{id}/similar", limit: 200, min: "1ms", slow: false }, /similarTo/],
  compare: [{ base: "before.json" }, /Checkout\.place/],
};

const [command, ...args] = process.argv.slice(2);
const client = new Client({ name: "hotpath-check", version: "1" });
// A line on standard output that is not a message ends up here.
const errors = [];
client.onerror = (error) => errors.push(error);
await client.connect(new StdioClientTransport({ command, args }));

try {
  const { tools } = await client.listTools();
  assert.deepEqual(tools.map((tool) => tool.name).sort(), ["captures", "changes", ...Object.keys(calls)].sort());
  // Whether a slow call has been captured by now is a matter of chance.
  const captures = await client.callTool({ name: "captures", arguments: {} });
  assert.equal(captures.isError, false, captures.content[0].text);
  assert.match(captures.content[0].text, /capture/i);
  // The demo keeps no history.
  const changes = await client.callTool({ name: "changes", arguments: {} });
  assert.equal(changes.isError, true);
  assert.match(changes.content[0].text, /history/);
  for (const { name, annotations } of tools.filter((tool) => tool.name in calls)) {
    const [given, expected] = calls[name];
    const { content, isError } = await client.callTool({ name, arguments: given });
    const text = content[0].text;
    assert.equal(annotations.readOnlyHint, true);
    assert.equal(isError, false, text);
    assert.match(text, expected);
    assert.ok(text.length <= 12_000, `${name} answered with ${text.length} characters.`);
    console.log(`${name}: ${text.length} characters`);
  }
  for (const given of [{ limit: -1 }, { limit: 201 }, { format: "html" }, { window: "2m" }]) {
    const { isError } = await client.callTool({ name: "findings", arguments: given });
    assert.equal(isError, true, JSON.stringify(given));
  }
  assert.deepEqual(errors, []);
} finally {
  await client.close();
}
