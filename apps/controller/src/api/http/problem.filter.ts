import {
  type ArgumentsHost,
  Catch,
  type ExceptionFilter,
  Inject,
  NotFoundException,
} from '@nestjs/common';
import { isInputError } from '@cellcast/kit';
import { type Answer, Problem, problem } from '../../core/answer';
import { LOGGER } from '../../core/core.module';
import type { Logger } from '../../core/log';
import { replyOf, requestOf } from './execution-context';
import { sendAnswer } from './results';

const NO_ROUTE = problem('not-found', 'no route has this method and path; /docs lists them');
const FAILED = problem('internal', 'the controller failed; see its log');

function answerTo(error: Error): Answer | undefined {
  if (error instanceof Problem) return error.answer;
  if (isInputError(error)) return problem('invalid-input', error.message);
  return (error as Error) instanceof NotFoundException ? NO_ROUTE : undefined;
}

/** Turns every error into a problem document. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(@Inject(LOGGER) private readonly log: Logger) {}

  catch(error: Error, host: ArgumentsHost): void {
    const answer = answerTo(error);
    if (!answer) {
      const { method, routeOptions } = requestOf(host);
      this.log.error({ err: error, method, route: routeOptions.url }, 'a request failed');
    }
    sendAnswer(replyOf(host), answer ?? FAILED);
  }
}
