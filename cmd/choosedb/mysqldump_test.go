package main

import "testing"

// A dump in the form that MySQL 8 writes, with a generated column's value as MariaDB gives it.
const mysqlDump = "/*M!999999\\- enable the sandbox mode */\n" +
	"/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE, SQL_MODE='NO_AUTO_VALUE_ON_ZERO' */;\n/*!50503 SET NAMES utf8mb4 */;\n" +
	"SET @@SESSION.SQL_LOG_BIN= 0;\nSET @@GLOBAL.GTID_PURGED=/*!80000 '+'*/ '3e11fa47-71ca-11e1-9e33-c80aa9429562:1-5';\n" +
	"CREATE DATABASE /*!32312 IF NOT EXISTS*/ `shop` /*!40100 DEFAULT CHARACTER SET utf8mb4 */ /*!80016 DEFAULT ENCRYPTION='N' */;\n" +
	"USE `shop`;\nCREATE TABLE `t` (\n`n` int,\n`raw` blob,\n`s` text COLLATE utf8mb4_uca1400_ai_ci,\n" +
	"`twice` int GENERATED ALWAYS AS ((`n` * 2)) STORED\n) ENGINE=InnoDB COLLATE=utf8mb4_0900_ai_ci;\n" +
	"LOCK TABLES `t` WRITE;\n/*!40000 ALTER TABLE `t` DISABLE KEYS */;\n" +
	"INSERT INTO `t` VALUES (1,_binary '\\0\xff\\r\\n\\Z\\'','Zoë',2),(2,'\xe9',NULL,4);\nUNLOCK TABLES;\nDELIMITER ;;\n" +
	"/*!50003 CREATE*/ /*!50017 DEFINER=`root`@`localhost`*/ /*!50003 TRIGGER `g` BEFORE INSERT ON `t` FOR EACH ROW " +
	"BEGIN SET NEW.s = 'new'; END */;;\nDELIMITER ;\n"

func TestADumpLoadsWithItsData(t *testing.T) {
	got, stderr, _ := command(mysqlDump+"INSERT INTO t (n) VALUES (3); SELECT * FROM t ORDER BY n", "run", "--format", "csv")
	if want := "n,raw,s,twice\n1,0x00FF0D0A1A27,Zoë,2\n2,0xE9,,4\n3,,new,6\n"; got != want {
		t.Errorf("got %q, want %q; %s", got, want, stderr)
	}
}
