package dev.hotpath.benchmark;

import com.mongodb.ServerAddress;
import com.mongodb.connection.ClusterId;
import com.mongodb.connection.ConnectionDescription;
import com.mongodb.connection.ServerId;
import com.mongodb.event.CommandStartedEvent;
import com.mongodb.event.CommandSucceededEvent;
import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.impl.AMQImpl;
import com.rabbitmq.client.observation.ObservationCollector;
import dev.hotpath.internal.instrument.jms.JmsSends;
import dev.hotpath.internal.instrument.kafka.KafkaSends;
import dev.hotpath.internal.instrument.messaging.ListenerCalls;
import dev.hotpath.internal.instrument.messaging.SentMessages;
import dev.hotpath.internal.instrument.mongodb.MongoCommandListener;
import dev.hotpath.internal.instrument.rabbit.RabbitSends;
import dev.hotpath.internal.instrument.redis.RedisCommandListener;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import io.lettuce.core.CommandListenerWriter;
import io.lettuce.core.RedisChannelWriter;
import io.lettuce.core.codec.StringCodec;
import io.lettuce.core.output.ValueOutput;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.Command;
import io.lettuce.core.protocol.CommandType;
import io.lettuce.core.protocol.RedisCommand;
import io.micrometer.jakarta9.instrument.jms.JmsPublishObservationContext;
import jakarta.jms.Message;
import jakarta.jms.Queue;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.bson.BsonDocument;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.Blackhole;
import org.springframework.kafka.listener.adapter.HandlerAdapter;
import org.springframework.messaging.handler.invocation.InvocableHandlerMethod;
import org.springframework.messaging.support.GenericMessage;

/**
 * What a received message and an outgoing call cost, as the difference between profiling off and
 * on. A server's round trip varies by more than that, so each driver's transport is replaced by one
 * that answers at once. The outgoing calls are made within a root.
 */
@State(Scope.Thread)
public class IntegrationBenchmark {
  private static final BsonDocument FIND = BsonDocument.parse("{find: 'orders'}");
  private static final BsonDocument OK = BsonDocument.parse("{ok: 1}");

  @Param({"false", "true"})
  boolean profiling;

  private final GenericMessage<String> received = new GenericMessage<>("order");
  private final ProducerRecord<String, String> record = new ProducerRecord<>("orders", "order");
  private final AMQP.Basic.Publish publish =
      new AMQImpl.Basic.Publish(0, "shop", "key", false, false);
  private final ConnectionDescription connection =
      new ConnectionDescription(new ServerId(new ClusterId(), new ServerAddress()));
  private final Queue queue = () -> "orders";
  private final Message sent = stub(Message.class, arguments -> queue);

  private Roots roots;
  private HandlerAdapter listener;
  private RedisChannelWriter redis;
  private MongoCommandListener mongo;
  private Producer<String, String> kafka;
  private ObservationCollector rabbit;
  private JmsSends jms;
  private volatile RedisCommand<?, ?, ?> written;
  private Callback unacknowledged;

  /** An open root. A setup method would be given another instance of the benchmark. */
  @State(Scope.Thread)
  public static class InRoot {
    private RootCall root;

    void enterOnce(Roots roots) {
      if (root == null) {
        root = roots.enter(roots.declared("root"));
      }
    }

    @TearDown(Level.Iteration)
    public void end() {
      root.end();
      root = null;
    }
  }

  /** Answers each command from another thread, as Lettuce does. It needs a core of its own. */
  @State(Scope.Thread)
  public static class LettuceThread {
    private Thread thread;

    void startOnce(IntegrationBenchmark benchmark) {
      if (thread == null) {
        thread = new Thread(benchmark::answerCommands);
        thread.start();
      }
    }

    @TearDown
    public void stop() {
      thread.interrupt();
    }
  }

  @Setup
  @SuppressWarnings("unchecked")
  public void open() throws NoSuchMethodException {
    Recorder recorder = Profilers.recorder(false, false);
    roots = new Roots(recorder, new RepeatedCalls(recorder, Integer.MAX_VALUE), List.of());
    listener =
        new HandlerAdapter(
            new InvocableHandlerMethod("listener", String.class.getMethod("toString")));
    redis =
        stub(RedisChannelWriter.class, arguments -> written = (RedisCommand<?, ?, ?>) arguments[0]);
    kafka =
        stub(
            Producer.class,
            arguments -> {
              unacknowledged = (Callback) arguments[1];
              return null;
            });
    rabbit = ObservationCollector.NO_OP;
    if (profiling) {
      SentMessages messages = new SentMessages(recorder);
      listener =
          (HandlerAdapter)
              new ListenerCalls(roots, "listener", UnaryOperator.identity()).around(listener);
      redis = new CommandListenerWriter(redis, List.of(new RedisCommandListener(recorder)));
      mongo = new MongoCommandListener(recorder);
      kafka = new KafkaSends<String, String>(messages).apply(kafka);
      rabbit = RabbitSends.around(rabbit, messages);
      jms = new JmsSends(messages);
    }
  }

  /** The listeners of Kafka, RabbitMQ and JMS are all measured by the same class. */
  @Benchmark
  public Object listener() throws Exception {
    return listener.invoke(received);
  }

  @Benchmark
  public void redis(InRoot root, LettuceThread answering) {
    answering.startOnce(this);
    root.enterOnce(roots);
    AsyncCommand<String, String, String> command =
        new AsyncCommand<>(new Command<>(CommandType.GET, new ValueOutput<>(StringCodec.UTF8)));
    redis.write(command);
    // A blocked caller takes longer to wake up than Lettuce's thread takes to tell its listeners.
    while (written != null) {
      Thread.onSpinWait();
    }
  }

  /** Boot's metrics listen too, so the driver makes these events with profiling off as well. */
  @Benchmark
  public void mongodb(InRoot root, Blackhole events) {
    root.enterOnce(roots);
    var started = new CommandStartedEvent(null, 1, 1, connection, "shop", "find", FIND);
    var succeeded = new CommandSucceededEvent(null, 1, 1, connection, "shop", "find", OK, 1);
    events.consume(started);
    events.consume(succeeded);
    if (profiling) {
      mongo.commandStarted(started);
      mongo.commandSucceeded(succeeded);
    }
  }

  @Benchmark
  public void kafkaSend(InRoot root, Blackhole results) {
    root.enterOnce(roots);
    results.consume(kafka.send(record, (metadata, failure) -> {}));
    unacknowledged.onCompletion(null, null);
  }

  @Benchmark
  public void rabbitSend(InRoot root) throws IOException {
    root.enterOnce(roots);
    rabbit.publish(properties -> {}, publish, null, null, null);
  }

  /** Boot observes each send with profiling off as well. */
  @Benchmark
  public Object jmsSend(InRoot root) {
    root.enterOnce(roots);
    JmsPublishObservationContext context = new JmsPublishObservationContext(sent);
    if (profiling) {
      jms.onStart(context);
      jms.onStop(context);
    }
    return context;
  }

  private void answerCommands() {
    while (!Thread.interrupted()) {
      RedisCommand<?, ?, ?> command = written;
      if (command != null) {
        command.complete();
        written = null;
      }
      Thread.onSpinWait();
    }
  }

  private static <T> T stub(Class<T> type, Function<Object[], Object> answer) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> answer.apply(arguments)));
  }
}
