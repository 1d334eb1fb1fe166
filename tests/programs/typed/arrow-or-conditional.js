const b: boolean = true; const x: number = 1; const y: number = 2;
const f = b ? (x) : (y); const g = b ? (n: number): number => n : (n: number) => n + 1; const h: () => (s: string) => string = () => s => s;
display(f); display(g(1)); display(x < y); h()("ok");

// $ run --chapter 1
// > 1
// > 1
// > true
// > "ok"
