display("given");
error("broken");
