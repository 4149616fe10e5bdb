/** rocup's own rules for `deno lint`: one effect to a statement, and quoted arguments in suggested commands. */

const PROGRAMS = [
  "rocup (add|auto|bisect|cache|check|config|exec|fetch|help|init|install|link|list|mirror|new|pin|remove|run|sync|test)",
  "rocup (tree|unpin|update|upgrade|use|which)",
  "roc install|cd|chmod|chown|git -C|mv|rm",
].join("|");

/** Matches text that ends inside a command, so that what follows it becomes part of that command. */
const ENDS_IN_COMMAND = new RegExp(`(^|[ \`])(${PROGRAMS})( [\\w+/@-]*)*$`);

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
    "quoted-arguments": {
      create(context) {
        if (!/(^|[/\\])src[/\\](?!launcher)/.test(context.filename)) return {};
        return {
          TemplateLiteral(node) {
            if (node.parent.type === "TaggedTemplateExpression") return;
            if (!node.quasis.slice(0, -1).some(({ cooked }) => ENDS_IN_COMMAND.test(cooked ?? ""))) return;
            context.report({ node, message: "A command has an unquoted argument", hint: "Tag it with `commandHint`" });
          },
        };
      },
    },
  },
};

export default plugin;
