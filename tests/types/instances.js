// analysis: constraints
const same = x => x;
//    ^^^^ (x: A) => A
//                ^ number | true
const n = same(1);
//    ^ number
const b = same(true);
//    ^ true
