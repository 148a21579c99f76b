/** What Temporal Web shows and filters by. All are of the type Keyword. */
export const SEARCH_ATTRIBUTES = { serial: 'DriveSerial', model: 'DriveModel', state: 'BurninState' } as const;
