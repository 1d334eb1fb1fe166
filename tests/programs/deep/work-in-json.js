// The work and the root of a deep cast are added fields.
const poke = p => set_head(p, get_time() < 0 ? "never" : 2);
poke(pair(1, null) as Pair<number, null>);

// $ casts --run --annotations deep --format json
// > {
// >   "inserted": 6,
// >   "kept": 1,
// >   "executed": 1,
// >   "library": {
// >     "inserted": 0,
// >     "kept": 0,
// >     "executed": 0
// >   },
// >   "casts": [
// >     {
// >       "file": "work-in-json.js",
// >       "line": 2,
// >       "column": 28,
// >       "kind": "argument",
// >       "expects": "pair",
// >       "kept": false,
// >       "reason": "only a pair reaches it",
// >       "source": null,
// >       "help": null,
// >       "executed": 0
// >     },
// >     {
// >       "file": "work-in-json.js",
// >       "line": 2,
// >       "column": 31,
// >       "kind": "operand",
// >       "expects": "number | string",
// >       "kept": false,
// >       "reason": "only a number reaches it",
// >       "source": null,
// >       "help": null,
// >       "executed": 0
// >     },
// >     {
// >       "file": "work-in-json.js",
// >       "line": 2,
// >       "column": 31,
// >       "kind": "condition",
// >       "expects": "boolean",
// >       "kept": false,
// >       "reason": "only a boolean reaches it",
// >       "source": null,
// >       "help": null,
// >       "executed": 0
// >     },
// >     {
// >       "file": "work-in-json.js",
// >       "line": 2,
// >       "column": 44,
// >       "kind": "operand",
// >       "expects": "like the left",
// >       "kept": false,
// >       "reason": "only a number reaches it",
// >       "source": null,
// >       "help": null,
// >       "executed": 0
// >     },
// >     {
// >       "file": "work-in-json.js",
// >       "line": 3,
// >       "column": 1,
// >       "kind": "callee",
// >       "expects": "function",
// >       "kept": false,
// >       "reason": "every function that reaches it takes these arguments",
// >       "source": null,
// >       "help": null,
// >       "executed": 0
// >     },
// >     {
// >       "file": "work-in-json.js",
// >       "line": 3,
// >       "column": 6,
// >       "kind": "as",
// >       "expects": "Pair<number, null>",
// >       "kept": true,
// >       "reason": "a write may break its type by storing a string",
// >       "source": {
// >         "file": "work-in-json.js",
// >         "line": 2,
// >         "column": 31
// >       },
// >       "help": "check that value where it comes from, with an annotation or `as`",
// >       "root": 0,
// >       "executed": 1,
// >       "work": {
// >         "total": 11,
// >         "executed": 1,
// >         "objects": 1,
// >         "guards": 0,
// >         "calls": 0,
// >         "writes": 0
// >       }
// >     }
// >   ],
// >   "roots": [
// >     {
// >       "reason": "a write may break its type by storing a string",
// >       "source": {
// >         "file": "work-in-json.js",
// >         "line": 2,
// >         "column": 31
// >       },
// >       "help": "check that value where it comes from, with an annotation or `as`",
// >       "casts": 1,
// >       "work": {
// >         "total": 11,
// >         "executed": 1,
// >         "objects": 1,
// >         "guards": 0,
// >         "calls": 0,
// >         "writes": 0
// >       }
// >     }
// >   ]
// > }
// ! undefined
