// Writes the configuration's JSON Schema: npm run tool -- tools/configuration-schema.ts && npm run format
import { configurationSchema, writeJsonFile } from '@spicule/io';

writeJsonFile('docs/configuration.schema.json', configurationSchema());
