ALTER TABLE "instances" ADD COLUMN "reading" TEXT;
