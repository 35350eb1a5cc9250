"""Programs in JavaScript and TypeScript."""
