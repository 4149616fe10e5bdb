/** rocup's own rules for `deno lint`: one effect to a statement. */

const plugin: Deno.lint.Plugin = {
  name: "rocup",
  rules: {
    "one-effect": {
      create(context) {
        const refuse = (what: string) => (node: Deno.lint.Node): void =>
          context.report({ node, message: `${what} hides an effect`, hint: "Give it a statement of its own" });
        const isStatement = ({ parent }: { parent: Deno.lint.Node }): boolean =>
          ["ExpressionStatement", "ForStatement", "ArrowFunctionExpression"].includes(parent.type);
        return {
          SequenceExpression: refuse("A comma expression"),
          UnaryExpression(node) {
            if (node.operator === "void") refuse("`void`")(node);
          },
          AssignmentExpression(node) {
            if (!isStatement(node)) refuse("An assignment inside an expression")(node);
          },
          UpdateExpression(node) {
            if (!isStatement(node)) refuse("`++` or `--` inside an expression")(node);
          },
        };
      },
    },
  },
};

export default plugin;
