import type { Logger } from 'pino';
import type { Transport } from '../../transport/index.js';
import { capabilitiesOf } from '../messages/capabilities.js';
import { Conversation, type ConversationOptions, SHUTTING_DOWN } from './conversation.js';

/** Gives each new transport a conversation, while there is room. */
export class Conversations {
  private readonly running = new Set<Conversation>();
  private stopping = false;
  private readonly options: ConversationOptions;

  constructor(
    options: Omit<ConversationOptions, 'capabilities'>,
    private readonly logger: Logger,
  ) {
    const { service, statistics } = options;
    this.options = { ...options, capabilities: capabilitiesOf(service.schema) };
    service.sessions.on('ending', (session, termination) => statistics.ended(session, termination));
  }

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
    const { service, limits } = this.options;
    if (this.stopping) return SHUTTING_DOWN;
    return service.sessions.size < limits.sessions
      ? undefined
      : `The server has reached its limit of ${limits.sessions} sessions.`;
  }
}
