// Reads through node-pg, which gives its parameters no types, and prints what test_clients.py expects.
const { Client } = require("pg");

async function main([port, password, dialect, query, least, sizes]) {
  const options = `-c dialect=${dialect}`;
  const client = new Client({ host: "127.0.0.1", port, user: "duckmbe", password, options });
  await client.connect();
  const { rows } = await client.query(query, [Number(least), JSON.parse(sizes)]);
  await client.end();
  console.log(JSON.stringify(rows.map((row) => Object.values(row).map((side) => side.map(Number)))));
}

main(process.argv.slice(2));
