const name = { type: 'string', minLength: 1, maxLength: 200 };

/** No claim is required, so that a first diploma can be issued without any. A change here changes the schema's id. */
export const diplomaSchema = {
  $schema: 'https://json-schema.org/draft/2020-12/schema',
  title: 'Diploma',
  description: 'A qualification that an institution awarded to a person.',
  type: 'object',
  required: ['type', 'credentialSubject'],
  properties: {
    type: { type: 'array', contains: { const: 'Diploma' } },
    credentialSubject: {
      type: 'object',
      required: ['id'],
      properties: {
        id: { title: 'Holder', type: 'string', format: 'uri' },
        givenName: { title: 'Given name', ...name },
        familyName: { title: 'Family name', ...name },
        degree: { title: 'Degree', examples: ['Master of Science'], ...name },
        fieldOfStudy: { title: 'Field of study', ...name },
        awardedOn: { title: 'Awarded on', type: 'string', format: 'date' },
        eqfLevel: { title: 'EQF level', type: 'integer', minimum: 1, maximum: 8 },
      },
    },
  },
};
