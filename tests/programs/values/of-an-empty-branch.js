1; { if (true) {} else {} }

// $ run
// > undefined
