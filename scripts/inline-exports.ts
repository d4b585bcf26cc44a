// rollup-plugin-dts lists a module's exports at its end. TypeScript 5.0 cannot follow a re-export of
// a name from such a list, and so fails to write a user's declarations (error TS2742).

import ts from "typescript5";

function declaredName(statement: ts.Statement): string | undefined {
  const declaration = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations[0]
    : (statement as ts.DeclarationStatement);
  return declaration.name && ts.isIdentifier(declaration.name) ? declaration.name.text : undefined;
}

function ownExports(statement: ts.Statement): readonly ts.ExportSpecifier[] {
  if (!ts.isExportDeclaration(statement) || statement.moduleSpecifier) return [];
  return (statement.exportClause as ts.NamedExports).elements;
}

/** Puts `export` on each declaration that a module exports under its own name. */
export function inlineExports(text: string): string {
  const { statements } = ts.createSourceFile("types.d.ts", text, ts.ScriptTarget.Latest, true);
  const declared = new Set(statements.map(declaredName));
  const moved = statements
    .flatMap(ownExports)
    .filter(({ name, propertyName }) => !propertyName && declared.has(name.text));
  const rewritten = statements.map((statement) => {
    const listed = ownExports(statement);
    if (listed.length > 0) {
      const rest = listed.filter((each) => !moved.includes(each)).map((each) => each.getText());
      // Even an empty list stays: without one, a declaration file exports all that it declares.
      return `\nexport ${ts.isTypeOnlyExportDeclaration(listed[0]) ? "type " : ""}{${rest}};`;
    }
    if (!moved.some(({ name }) => name.text === declaredName(statement)))
      return statement.getFullText();
    return `${text.slice(statement.pos, statement.getStart())}export ${statement.getText()}`;
  });
  return `${rewritten.join("")}\n`;
}
