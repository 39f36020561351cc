import { type ArgumentsHost, Catch, type ExceptionFilter, NotFoundException } from '@nestjs/common';
import { isInputError } from '@cellcast/kit';
import { type Answer, Problem, problem } from '../core/answer';

import type { Logger } from '../core/log';
import { type Reply, type Request, send } from './http';

const NO_ROUTE = problem('not-found', 'no route has this method and path; /docs lists them');

function answerTo(error: Error): Answer | undefined {
  if (error instanceof Problem) return error.answer;
  if (isInputError(error)) return problem('invalid-input', error.message);
  return (error as Error) instanceof NotFoundException ? NO_ROUTE : undefined;
}

/** Turns every error into a problem document. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly log: Logger) {}

  catch(error: Error, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    const answer = answerTo(error);
    if (!answer) {
      const { method, routeOptions } = http.getRequest<Request>();
      this.log.error({ err: error, method, route: routeOptions.url }, 'a request failed');
    }
    send(
      http.getResponse<Reply>(),
      answer ?? problem('internal', 'the controller failed; see its log'),
    );
  }
}
