-- 500 products: ten finishes, five materials and ten things.
insert into product (id, name, price_cents)
select x + 1,
       array['Amber', 'Black', 'Classic', 'Folding', 'Green', 'Hand-made', 'Large', 'Nordic', 'Rustic', 'Small'][mod(x, 10) + 1]
         || ' ' || array['bamboo', 'copper', 'linen', 'oak', 'steel'][mod(x / 10, 5) + 1]
         || ' ' || array['basket', 'bench', 'bowl', 'chair', 'clock', 'kettle', 'lamp', 'mirror', 'shelf', 'table'][x / 50 + 1],
       499 + mod(x * 37, 120) * 100
from system_range(0, 499);

-- 40 past orders of two lines each.
insert into orders (customer, total_cents)
select array['ada', 'bo', 'chen', 'dara'][mod(x, 4) + 1], 2500 + x * 130 from system_range(1, 40);

insert into order_line (order_id, product_id, quantity)
select id, id * 7, 1 from orders union all select id, id * 11, 2 from orders;
