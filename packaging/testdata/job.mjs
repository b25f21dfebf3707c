// The main job through the installed npm package. Prints what job.sql does in `lastseen sql`.

import assert from 'node:assert';
import { existsSync, readFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import { load, path } from 'lastseen';

const db = new Database(':memory:');
load(db);
db.exec('CREATE TABLE visits (visitor, at, page)');
const [header, ...rows] = readFileSync('visits.csv', 'utf8').trim().split(/\r?\n/).map((line) => line.split(','));
const insert = db.prepare('INSERT INTO visits VALUES (?, ?, ?)');
const columns = ['visitor', 'at', 'page'].map((name) => header.indexOf(name));
db.transaction(() => rows.forEach((row) => insert.run(columns.map((i) => row[i]))))();
for (const row of db.prepare(readFileSync('job.sql', 'utf8')).raw().all()) console.log(row.join(','));

assert(existsSync(path));
assert.throws(() => load({}), /has loadExtension/);
