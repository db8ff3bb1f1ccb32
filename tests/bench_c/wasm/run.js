// Times one function of a WebAssembly module.
//   node run.js MODULE FUNCTION SECONDS ARGUMENT...
// An argument is a number, or @FILE for a buffer, which is written back as the first call leaves it.
// Prints that call's result, and the least time of the calls that fit into SECONDS.
'use strict';
const fs = require('fs');

const [path, name, seconds, ...words] = process.argv.slice(2);
const { exports: guest } = new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync(path)));

const buffers = [];
let end = guest.__heap_base.value;
const values = words.map((word) => {
  if (!word.startsWith('@')) return Number(word);
  const file = word.slice(1);
  const buffer = { file, bytes: fs.readFileSync(file), address: Math.ceil(end / 64) * 64 };
  buffers.push(buffer);
  end = buffer.address + buffer.bytes.length;
  return buffer.address;
});
guest.memory.grow(Math.ceil(end / 65536));
const memory = new Uint8Array(guest.memory.buffer);

let least = Infinity;
function call() {
  for (const { bytes, address } of buffers) memory.set(bytes, address);
  const start = process.hrtime.bigint();
  const result = guest[name](...values);
  least = Math.min(least, Number(process.hrtime.bigint() - start) / 1e9);
  return result ?? 0;
}

const deadline = Date.now() + 1000 * Number(seconds);
const result = call();
for (const { file, bytes, address } of buffers)
  fs.writeFileSync(file, memory.subarray(address, address + bytes.length));
do call();
while (Date.now() < deadline);
console.log(`${result} ${least}`);
