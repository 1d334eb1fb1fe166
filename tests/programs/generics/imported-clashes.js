import { area, total, label, plain } from "./imports/shapes.js";
function never_called() {
    total(list("a"));
    label(pair(1, 2));
    total(map(x => x, list(1)));
    return plain(1) + area(stringify(1));
}
area(2);

// $ check --format short
// ! Warning on line 3: argument 1 of `total` must have type `List<number>`, but has type `List<"a">`
// ! Warning on line 4: this call must fail: `label` cannot work with its argument, `p`: at an annotated read, the value has type `1`, and is never `string`
// ! Warning on line 6: argument 1 of `area` must have type `number`, but has type `string`

// $ check --analysis none --annotations erase --format short
// ! Warning on line 3: argument 1 of `total` must have type `List<number>`, but has type `List<"a">`
// ! Warning on line 4: argument 1 of `label` must have type `Pair<string, number>`, but has type `Pair<1, 2>`
// ! Warning on line 6: argument 1 of `area` must have type `number`, but has type `string`

// $ check --analysis occurrence --format short
// ! Warning on line 3: argument 1 of `total` must have type `List<number>`, but has type `List<"a">`
// ! Warning on line 4: this call must fail: `label` cannot work with its argument, `p`: at an annotated read, the value has type `1`, and is never `string`
// ! Warning on line 6: argument 1 of `area` must have type `number`, but has type `string`

// $ run
// > 4
