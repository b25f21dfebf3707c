import { load, path } from 'lastseen';

export const file: string = path;
export const loading: Promise<void> = load({ loadExtension: async (_file: string, _entry?: string) => {} });
// @ts-expect-error: a file's name is not a database
load('site.db');
