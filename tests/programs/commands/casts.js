import { twice } from "./imports/twice.js";

// $ casts --analysis none
// >  --> imports/twice.js
// > 1 | export function twice(x) {
// > 2 |     return x * 2;
// >   |            ^ kept operand cast (number): `--analysis none` keeps every cast
// >   |                ^ kept operand cast (number): `--analysis none` keeps every cast
// > 3 | }
// > 4 | twice(1) + twice(length(null));
// >   | ^^^^^ kept callee cast (function): `--analysis none` keeps every cast
// >   | ^^^^^^^^ kept operand cast (number | string): `--analysis none` keeps every cast
// >   |            ^^^^^ kept callee cast (function): `--analysis none` keeps every cast
// >   |            ^^^^^^^^^^^^^^^^^^^ kept operand cast (like the left): `--analysis none` keeps every cast
// >   |                  ^^^^^^ kept callee cast (function): `--analysis none` keeps every cast
// >
// > Casts: 7 inserted, 7 kept
// > In the library: 6 inserted, 6 kept

// $ casts --analysis none --run --format short
// > imports/twice.js:2:9: kept operand cast (number), ran 2 times: `--analysis none` keeps every cast
// > imports/twice.js:2:13: kept operand cast (number), ran 2 times: `--analysis none` keeps every cast
// > imports/twice.js:4:1: kept callee cast (function), ran once: `--analysis none` keeps every cast
// > imports/twice.js:4:1: kept operand cast (number | string), ran once: `--analysis none` keeps every cast
// > imports/twice.js:4:12: kept callee cast (function), ran once: `--analysis none` keeps every cast
// > imports/twice.js:4:12: kept operand cast (like the left), ran once: `--analysis none` keeps every cast
// > imports/twice.js:4:18: kept callee cast (function), ran once: `--analysis none` keeps every cast
// > Casts: 7 inserted, 7 kept, 9 executed
// > In the library: 6 inserted, 6 kept, 2 executed
// ! undefined

// $ casts --analysis full --run --format short
// > Casts: 7 inserted, 0 kept, 0 executed
// > In the library: 6 inserted, 0 kept, 0 executed
// ! undefined
