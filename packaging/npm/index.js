'use strict';

const suffix = { darwin: '.dylib', win32: '.dll' }[process.platform] ?? '.so';

exports.path = require('node:path').join(__dirname, 'lastseen' + suffix);

exports.load = function load(db) {
  if (typeof db?.loadExtension !== 'function') {
    throw new TypeError(
      'lastseen.load takes a database that has loadExtension, such as one of better-sqlite3; ' +
        'for any other driver, load the file lastseen.path',
    );
  }
  return db.loadExtension(exports.path);
};
