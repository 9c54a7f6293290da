import type { Logger } from 'pino';
import type { Transport } from '../../transport/index.js';
import { Conversation, type ConversationOptions, SHUTTING_DOWN } from './conversation.js';

/** Gives each new transport a conversation, while there is room. */
export class Conversations {
  private readonly running = new Set<Conversation>();
  private stopping = false;

  constructor(
    private readonly options: ConversationOptions,
    private readonly logger: Logger,
  ) {}

  start(transport: Transport): void {
    const objection = this.objection();
    if (objection) {
      this.logger.warn(
        { user: transport.user, source: transport.sourceHost, reason: objection },
        'session refused',
      );
      transport.close(objection);
      return;
    }
    const conversation = new Conversation(transport, this.options);
    this.running.add(conversation);
    void conversation.run().then(() => this.running.delete(conversation));
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await Promise.all([...this.running].map((conversation) => conversation.stop()));
  }

  private objection(): string | undefined {
    const { sessions, limits } = this.options;
    if (this.stopping) return SHUTTING_DOWN;
    return sessions.size < limits.sessions
      ? undefined
      : `The server has reached its limit of ${limits.sessions} sessions.`;
  }
}
