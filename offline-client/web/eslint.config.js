import js from '@eslint/js';
import ts from 'typescript-eslint';

const asMarkup = 'Memos and names stay text, so nothing is ever set as markup.';

export default ts.config({ ignores: ['generated'] }, js.configs.recommended, ts.configs.strict, {
  rules: {
    'one-var': ['error', 'never'],
    'no-restricted-syntax': [
      'error',
      {
        selector: 'VariableDeclarator[id.type="ArrayPattern"] > ArrayExpression.init',
        message: 'Declare one thing on a line.',
      },
      { selector: 'JSXIdentifier[name="dangerouslySetInnerHTML"]', message: asMarkup },
      { selector: 'Identifier[name=/^(innerHTML|outerHTML|insertAdjacentHTML)$/]', message: asMarkup },
    ],
  },
});
