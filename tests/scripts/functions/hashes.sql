-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
-- @types
SELECT HASHBYTES('MD4', 'abc'), HASHBYTES('md5', 'abc'), HASHBYTES('SHA1', 0x616263), HASHBYTES('MD2', 'abc')
----
? varbinary(8000) | ? varbinary(8000) | ? varbinary(8000) | ? varbinary(8000)
0xA448017AAF21D8525FC10AE87AA6729D | 0x900150983CD24FB0D6963F7D28E17F72 | 0xA9993E364706816ABA3E25717850C26C9CD0D89D | NULL

SELECT HASHBYTES('SHA2_256', 'abc'), DATALENGTH(HASHBYTES('SHA2_512', 'abc')), IIF(HASHBYTES('MD5', N'a') = HASHBYTES('MD5', 0x6100), 'UTF-16', 'not')
----
? | ? | ?
0xBA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD | 64 | UTF-16

SELECT HASHBYTES('MD5', 1)
----
Msg 8116, Level 16, State 1: Argument data type int is invalid for argument 2 of hashbytes function.

SELECT CHECKSUM(1, 2), CHECKSUM(' abc'), CHECKSUM('A'), CHECKSUM('é'), CHECKSUM(CAST(-1 AS smallint)), CHECKSUM(CAST(NULL AS int)), BINARY_CHECKSUM('ab'), IIF(CHECKSUM(N'a') = CHECKSUM(N'A '), 'alike', 'not')
----
? | ? | ? | ? | ? | ? | ? | ?
18 | 165472 | 142 | 914 | 65535 | 2147483647 | 1650 | alike

SELECT CAST(DECOMPRESS(COMPRESS(N'héllo')) AS nvarchar(10)), SUBSTRING(COMPRESS('a'), 1, 10), DECOMPRESS(0x1F8B08), DATALENGTH(CRYPT_GEN_RANDOM(5)), CRYPT_GEN_RANDOM(0)
----
? | ? | ? | ? | ?
héllo | 0x1F8B0800000000000400 | NULL | 5 | NULL

SELECT DECOMPRESS(0x0102)
----
?
Msg 9826, Level 16, State 1: Uncompressed or corrupted data passed as argument to DECOMPRESS builtin.

CREATE TABLE t (n int IDENTITY, id uniqueidentifier DEFAULT NEWSEQUENTIALID()); INSERT t DEFAULT VALUES; INSERT t DEFAULT VALUES; INSERT t DEFAULT VALUES
GO

SELECT n FROM t ORDER BY id DESC
----
n
3
2
1
