import { readFileSync } from 'node:fs';
import { type Asset, dashboardAssets } from '../../../../dashboard/src';

const DOCS_PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Cellcast API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="docs/swagger-ui.css">
<main id="api"></main>
<script src="docs/swagger-ui-bundle.js"></script>
<script src="docs/start.js"></script>
</html>`;

const DOCS_START = "SwaggerUIBundle({ url: 'openapi.json', dom_id: '#api', validatorUrl: null });";

const HTML = 'text/html; charset=utf-8';
const SCRIPT = 'text/javascript; charset=utf-8';

function swaggerFile(name: string, contentType: string): Asset {
  const body = readFileSync(require.resolve(`swagger-ui-dist/${name}`));
  return { path: `/docs/${name}`, contentType, body };
}

/** The dashboard, and the page that shows the API's description. */
export function pageFiles(): Asset[] {
  return [
    ...dashboardAssets(),
    { path: '/docs', contentType: HTML, body: Buffer.from(DOCS_PAGE) },
    { path: '/docs/start.js', contentType: SCRIPT, body: Buffer.from(DOCS_START) },
    swaggerFile('swagger-ui-bundle.js', SCRIPT),
    swaggerFile('swagger-ui.css', 'text/css; charset=utf-8'),
  ];
}
