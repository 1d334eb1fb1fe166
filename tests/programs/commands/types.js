const n = 1;
const id = x => x;

// $ types --analysis none
// > n: any
// > id: any

// $ types --analysis none --format json
// > {
// >   "types": {
// >     "n": "any",
// >     "id": "any"
// >   }
// > }
