const LAST = -1;
const last = a => a[LAST];
const middle = a => a[5 / 2];
const store = a => a[1e10] = 0;
const letter = s => char_at(s, 0 / 0);
const fine = a => a[-0] + a[6 / 2] + a[4294967294];

// $ check --format short --analysis none
// ! Warning on line 2: this must fail: -1 is no index (indices start at 0, and none counts from the end)
// ! Warning on line 3: this must fail: 2.5 is no index (an index is a whole number, which `math_floor` gives)
// ! Warning on line 4: this must fail: 10000000000 is no index (the last index that an array can have is 4294967294)
// ! Warning on line 5: this must fail: NaN is no index (an index is a whole number, from 0)
