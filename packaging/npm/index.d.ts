/** The extension's file, for any program that can load one. */
export declare const path: string;

/**
 * Adds the lastseen functions to a SQLite database, and returns what its
 * `loadExtension` does: await that if it is a promise.
 */
export declare function load<Result>(db: { loadExtension(path: string): Result }): Result;
