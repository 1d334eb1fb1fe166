// A grid of small integers that wraps round: Conway's game of life.
const SIZE = 200; // small: 12
function make_grid(cell) {
    const rows = [];
    for (let y = 0; y < SIZE; y = y + 1) {
        rows[y] = [];
        for (let x = 0; x < SIZE; x = x + 1) {
            rows[y][x] = cell(y, x);
        }
    }
    return rows;
}
function neighbours(grid, y, x) {
    let count = -grid[y][x];
    for (let dy = -1; dy <= 1; dy = dy + 1) {
        for (let dx = -1; dx <= 1; dx = dx + 1) {
            count = count + grid[(y + dy + SIZE) % SIZE][(x + dx + SIZE) % SIZE];
        }
    }
    return count;
}
function next(grid) {
    return make_grid((y, x) => {
        const count = neighbours(grid, y, x);
        return count === 3 || count === 2 && grid[y][x] === 1 ? 1 : 0;
    });
}
let grid = make_grid((y, x) => (x * x + 3 * y * x + y * y * y) % 7 < 3 ? 1 : 0);
let alive = 0;
for (let generation = 0; generation < SIZE; generation = generation + 1) {
    grid = next(grid);
    for (let i = 0; i < SIZE; i = i + 1) {
        alive = alive + grid[i][generation];
    }
}
display(alive);
