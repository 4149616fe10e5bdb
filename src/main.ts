import { main } from "./cli/main.ts";

// Exiting outright spares the wait for idle connections to close.
process.exit(await main(process.argv.slice(2)));
