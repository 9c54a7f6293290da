// RFC 8072. All edits of a patch are one commit.
import type { DataError } from '../../../yang/index.js';
import { Refusal } from '../../../yang/index.js';
import { HttpRefusal, type Reply } from '../../http/index.js';
import { readBody } from '../messages/body.js';
import { encodeTemplate, replyWith, type Template } from '../messages/encode.js';
import { describeErrors, statusOf } from '../messages/errors.js';
import { replyFormat } from '../messages/media.js';
import { PATCH_MODULE, readPatch } from '../messages/patch.js';
import { invalid } from '../messages/path.js';
import { COMMENT, OVERRIDE } from '../messages/query.js';
import type { Request } from '../request.js';
import type { DataResource } from './read.js';
import { commit } from './write.js';

export async function applyPatch(request: Request, resource: DataResource): Promise<Reply> {
  const { exchange, service, job, query } = request;
  const format = replyFormat(exchange);
  query.allowOnly(COMMENT, OVERRIDE);
  const body = await readBody(request);
  if (!body) throw invalid('PATCH needs a body.');
  const patch = await job.run(readPatch(body, service.schema.limits));
  if (patch.comment !== undefined && query.raw(COMMENT) !== undefined)
    throw invalid(`Give the patch's comment or ${COMMENT}, not both.`);
  const status = (members: Record<string, Template>, head: Partial<Reply>): Reply =>
    replyWith(
      format,
      encodeTemplate(
        format,
        { name: 'yang-patch-status', module: PATCH_MODULE },
        { 'patch-id': patch.id, ...members },
      ),
      head,
    );
  try {
    const edits = await job.run(patch.readEdits(service.schema, resource.path));
    const { headers } = await commit(request, resource, {
      within: resource.path,
      edits,
      comment: patch.comment,
    });
    return status({ ok: [null] }, { headers });
  } catch (error) {
    if (!(error instanceof Refusal) || error instanceof HttpRefusal) throw error;
    exchange.visit.explain(error, exchange.method);
    const [first] = error.errors as [DataError];
    const errors = describeErrors(error.errors);
    // What is wrong with the result as a whole, such as a broken constraint, is no one edit's fault.
    if (first.edit === undefined) return status({ errors }, { status: statusOf(first) });
    const edit = [{ 'edit-id': patch.editIds[first.edit], errors }];
    return status(
      { 'edit-status': { edit } },
      { status: first.tag === 'data-missing' ? 404 : statusOf(first) },
    );
  }
}
