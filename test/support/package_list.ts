/** A list of packages in the form of roc-awesome, and GitHub's repository search, on the loopback server. */
export const LIST = `# Things for Roc

- **Tutorial** [start here](https://github.com/acme/tutorial)

## Roc Packages

- [acme/json](https://github.com/acme/json): Decode and encode JSON
- [acme/csv](https://github.com/acme/csv): Tables, which convert to JSON
- [acme/dates](https://git.example.org/~acme/libs/tree/dates): Calendars

## Roc Platforms

- [acme/cli](https://github.com/acme/cli): Command-line apps

## Tools

- [acme/json-editor](https://github.com/acme/json-editor): An editor
`;

/** Returns an object whose `markdown` and `found` can be changed. Undefined makes that request fail. */
export function servePackageList(world) {
  const served = { markdown: LIST, found: [{ full_name: "other/roc-yaml", description: "YAML for Roc" }], queries: [] };
  const earlier = world.server.intercept;
  world.server.intercept = (request, response) => {
    const { pathname, searchParams } = new URL(request.url, world.server.url);
    const answer = (source, body) => source === undefined ? response.writeHead(500).end() : response.end(body());
    const { markdown, found } = served;
    if (pathname === "/list.md") return answer(markdown, () => markdown);
    if (pathname === "/repos/lukewilliamboswell/roc-awesome/readme") {
      return answer(markdown, () => JSON.stringify({ content: Buffer.from(markdown).toString("base64") }));
    }
    if (pathname !== "/search/repositories") return earlier(request, response);
    served.queries.push(searchParams.get("q"));
    const items = () =>
      found.filter(({ full_name }) => full_name.includes(searchParams.get("q").split(/ |language/)[0]));
    return answer(found, () => JSON.stringify({ items: items() }));
  };
  return served;
}
