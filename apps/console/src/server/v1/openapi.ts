import { Failure } from "./answers.ts";
import { ENDPOINTS, type Endpoint, V1_PATH } from "./endpoints.ts";
import { fieldsOf, hasBody, type JsonSchema, jsonSchemaOf } from "./input.ts";

const json = (schema: object) => ({ content: { "application/json": { schema } } });

function operationOf(endpoint: Endpoint) {
  const { inPath, others, required } = fieldsOf(endpoint);
  const inQuery = (name: string, schema: JsonSchema) => ({
    ...{ name, in: "query", required: required.includes(name) },
    ...(schema.type === "object" ? json(schema) : { schema }),
  });
  const body = {
    type: "object",
    properties: Object.fromEntries(others),
    required,
    additionalProperties: false,
  };
  // Read as an input, a schema leaves room for the fields that later releases add.
  const answer = jsonSchemaOf(endpoint.answer, "input");
  return {
    operationId: endpoint.name,
    summary: endpoint.summary,
    description: `Needs the ${endpoint.role} role.`,
    parameters: [
      ...[...inPath].map(([name, schema]) => ({ name, in: "path", required: true, schema })),
      ...(hasBody(endpoint) ? [] : [...others].map(([name, schema]) => inQuery(name, schema))),
    ],
    requestBody: hasBody(endpoint) ? { required: true, ...json(body) } : undefined,
    responses: {
      200: { description: "Done.", ...json(answer) },
      default: {
        description: "Refused or failed. With the code `rigs-failed`, `results` has the result of each rig.",
        ...json(jsonSchemaOf(Failure, "input")),
      },
    },
  };
}

export function describeApi() {
  const paths: Record<string, Record<string, object>> = {};
  for (const endpoint of ENDPOINTS) {
    const path = endpoint.path.replace(/:(\w+)/g, "{$1}");
    paths[path] = { ...paths[path], [endpoint.method.toLowerCase()]: operationOf(endpoint) };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Rigdeck", version: "1" },
    servers: [{ url: V1_PATH }],
    security: [{ token: [] }],
    components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
    paths,
  };
}
