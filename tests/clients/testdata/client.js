// Runs the steps on standard input through mysql2.
const fs = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");
const mysql = require("mysql2/promise");

const [port, prepared] = [Number(process.argv[2]), process.argv[3] === "true"];

const connect = () =>
  mysql.createConnection({ host: "127.0.0.1", port, user: "root", password: process.env.MYSQL_PWD, database: "main", rowsAsArray: true });

const run = (connection, text, args = []) => (prepared ? connection.execute(text, args) : connection.query(text));

async function cancel(id) {
  const other = await connect();
  const solved = ([rows]) => rows.some((row) => row[0] === id && row[6].includes("objective"));
  while (!solved(await run(other, "SHOW PROCESSLIST"))) await sleep(20);
  await run(other, `KILL QUERY ${id}`);
  await other.end();
}

async function main() {
  const connection = await connect();
  for (const line of fs.readFileSync(0, "utf8").trimEnd().split("\n")) {
    const [text, ...args] = line.split("\t");
    const [[rows]] = await Promise.all([
      run(connection, text, args.map(Number)),
      text.startsWith("SOLVE ring") && cancel(connection.threadId),
    ]);
    if (Array.isArray(rows)) rows.forEach((row) => console.log(row.join("\t")));
  }
  await connection.end();
}

main();
