const grid: number[][] = [[1, 2], [3, 4]]; let total: number = 0; const mixed: (number | string)[] = [1, "a"];
for (let i: number = 0; i < 2; i = i + 1) { total = total + grid[i][i]; } function say(s: string): void { display(s); } say("hi"); pair(total, mixed);

// $ run --chapter 3
// > "hi"
// > [5, [1, "a"]]
