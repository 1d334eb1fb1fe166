display(-1);

// $ casts --analysis none --run --format json
// > {
// >   "inserted": 1,
// >   "kept": 1,
// >   "executed": 1,
// >   "library": {
// >     "inserted": 0,
// >     "kept": 0,
// >     "executed": 0
// >   },
// >   "casts": [
// >     {
// >       "file": "casts-as-json.js",
// >       "line": 1,
// >       "column": 10,
// >       "kind": "operand",
// >       "expects": "number",
// >       "kept": true,
// >       "reason": "`--analysis none` keeps every cast",
// >       "source": null,
// >       "help": null,
// >       "executed": 1
// >     }
// >   ]
// > }
// ! -1
// ! -1
