SELECT hex(distinct_tuple('ab', 'c')), hex(distinct_tuple('a', 'bc')), hex(distinct_tuple(42, '', 1.50));
--> FF0261620163 | FF0161026263 | FF082A000000000000000003312E35

-- Each part follows the rules for items.
SELECT hex(distinct_tuple('42', '', '1.5')), hex(distinct_tuple('042', 42.0));
--> FF082A000000000000000003312E35 | FF03303432082A00000000000000
SELECT distinct_tuple('a', NULL), distinct_tuple(NULL, 'a', 'b');
--> NULL | NULL

SELECT distinct_count(distinct_window(distinct_tuple(n % 10, n % 15), n)), distinct_exact(distinct_tuple(n % 100, n % 7, 'x')) FROM numbers;
--> 30 | 700
SELECT distinct_window(distinct_tuple(n, n % 7), n) FROM numbers;
--> <blob>
