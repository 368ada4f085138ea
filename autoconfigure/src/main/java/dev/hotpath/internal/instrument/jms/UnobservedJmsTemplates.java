package dev.hotpath.internal.instrument.jms;

import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.PrivateFields;
import dev.hotpath.internal.instrument.messaging.SentMessages;
import org.springframework.jms.core.JmsTemplate;

/**
 * Warns of each template that reports no sends. Giving it a registry would change the application:
 * its sessions would become proxies, and its messages would carry traces.
 */
public final class UnobservedJmsTemplates extends BeanHook<JmsTemplate> {

  public UnobservedJmsTemplates(SentMessages messages) {
    super(JmsTemplate.class, messages::warnings, SentMessages.NOT_MEASURED);
  }

  @Override
  protected void change(JmsTemplate template, String name) {
    if (PrivateFields.get(template, JmsTemplate.class, "observationRegistry") == null) {
      warn(
          name, "it has no ObservationRegistry. Pass Boot's to its setObservationRegistry method.");
    }
  }
}
