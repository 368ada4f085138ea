package com.example.downloads;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.stream.IntStream;
import org.springframework.context.annotation.Import;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** An application whose one filter does nothing but pass requests on. */
@RestController
@Import(Downloads.PassingFilter.class)
public class Downloads {

  /** This is more than the sockets' buffers hold, so the server must wait for its client. */
  private final byte[] archive = new byte[12 << 20];

  private final List<Item> items =
      IntStream.range(0, 50_000).mapToObj(i -> new Item(i, i / 7.0)).toList();

  public record Item(int id, double price) {}

  static final class PassingFilter implements Filter {
    @Override
    public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
        throws IOException, ServletException {
      chain.doFilter(request, response);
    }
  }

  @GetMapping("/sleep")
  void sleep() throws InterruptedException {
    Thread.sleep(30);
  }

  @GetMapping("/items")
  List<Item> items() {
    return items;
  }

  @GetMapping("/returned")
  byte[] returned() {
    return archive;
  }

  @GetMapping("/written")
  void written(OutputStream response) throws IOException {
    response.write(archive);
  }
}
