export { loadIllumination, loadSourceFunction, type SourceChoice } from './source-function';
export { loadSurrogate, surrogateFile } from './surrogate-folder';
