// The shapes of what the page is given, and of what the endpoint answers.

/**
 * A row of any section, as the JSON report has it. What was not measured is absent.
 * @typedef {Record<string, any>} Row
 */

/**
 * @typedef {object} Column
 * @property {string} heading
 * @property {string} kind such as TEXT, COUNT or NANOS
 * @property {string[]} path the keys that lead from a row to the value
 */

/**
 * @typedef {object} Layout
 * @property {string} title
 * @property {string[]} order the path of the value that sorts the rows by default
 * @property {Column[]} columns
 */

/**
 * @typedef {object} Section
 * @property {string} name
 * @property {string} whenEmpty
 * @property {boolean} timed its rows have the timing fields
 * @property {Layout[]} tables
 */

/**
 * @typedef {object} Warning
 * @property {string} kind
 * @property {string} subject
 * @property {string} message
 */

/**
 * The report header, with one array of rows for each section that was read.
 * @typedef {Row & {application: string, startedAt: string, elapsedNs: number, paused: boolean,
 *   warnings: Warning[]}} ReportJson
 */

/**
 * A report; or, for a row's details, only `calls` with that row if there is one.
 * @typedef {Row & Partial<ReportJson>} Answer
 */

/**
 * What a view asks for. A source may answer with more rows than the parameters call for.
 * @typedef {object} Query
 * @property {string} section
 * @property {Record<string, string>} [parameters] the endpoint's parameters
 */

/**
 * Where the page's figures come from.
 * @typedef {object} Source
 * @property {(need: Query, signal?: AbortSignal) => Promise<Answer>} read
 */

/**
 * What the server wrote into the page.
 * @typedef {object} Page
 * @property {Section[]} sections
 * @property {string[]} percentiles
 * @property {string[]} windows
 * @property {number} mostSlowest so many of a row's slow calls are the slowest of all
 * @property {ReportJson} report only its header, if the page is live or the report is packed
 * @property {string} [packed] a large report, by column, compressed with gzip, in Base64
 * @property {Record<string, string>} opening where it opens if its URL has no fragment
 * @property {{section?: string, history: boolean}} [live] absent in a saved report; `section` ends the page's path
 */
